// The service worker. It keeps one whole version of the site, so that a page never mixes files of two.

/** Both are filled in by the build. */
declare const SITE_FILES: string[];
declare const SITE_VERSION: string;

interface WorkerEvent {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

const worker = self as unknown as {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  addEventListener(type: "install" | "activate" | "fetch", listener: (event: WorkerEvent) => void): void;
};

// Several copies of the site may share an origin.
const family = `faultlab ${worker.registration.scope} `;
const cacheName = family + SITE_VERSION;
const addressOf = (path: string) => new URL(path, worker.registration.scope).href;
const known = new Set(SITE_FILES.map(addressOf));

worker.addEventListener("install", (event) => {
  // Assets have their hash in their name, so only the others must bypass the browser's own cache.
  const requests = SITE_FILES.map(
    (path) => new Request(path, { cache: path.startsWith("assets/") ? "default" : "reload" }),
  );
  event.waitUntil(caches.open(cacheName).then((cache) => cache.addAll(requests)));
});

worker.addEventListener("activate", (event) => {
  const isOld = (name: string) => name.startsWith(family) && name !== cacheName;
  const cleared = caches.keys().then((names) => Promise.all(names.filter(isOld).map((name) => caches.delete(name))));
  event.waitUntil(cleared.then(() => worker.clients.claim()));
});

worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const address = request.url.replace(/[?#].*/, "").replace(/\/$/, "/index.html");
  if (request.method !== "GET" || !known.has(address)) return;
  const kept = () => caches.match(address, { cacheName, ignoreVary: true });
  // A visit that has a connection gets the newest page, so that a newer link opens after a reload.
  const page = () => fetch(request).catch(async () => (await kept()) ?? Response.error());
  event.respondWith(request.mode === "navigate" ? page() : kept().then((response) => response ?? fetch(request)));
});

export {};
