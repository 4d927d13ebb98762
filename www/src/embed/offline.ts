// The service worker. It keeps one whole version of the site, so that a page never mixes files of
// two.
//
// A new version takes over as soon as it has all its files. Tabs that are open then may still run
// an earlier one, whose files the server no longer has, so those stay until such tabs are gone.

/** Both are filled in by the build. */
declare const SITE_FILES: string[];
declare const SITE_VERSION: string;

interface WorkerEvent {
  request: Request;
  resultingClientId: string;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

const worker = self as unknown as {
  registration: ServiceWorkerRegistration;
  clients: {
    claim(): Promise<void>;
    get(id: string): Promise<unknown>;
    matchAll(): Promise<{ id: string }[]>;
  };
  skipWaiting(): Promise<void>;
  addEventListener(
    type: "install" | "activate" | "fetch",
    listener: (event: WorkerEvent) => void,
  ): void;
};

// Several copies of the site may share an origin.
const family = `faultlab ${worker.registration.scope} `;
const cacheName = family + SITE_VERSION;
const addressOf = (path: string) => new URL(path, worker.registration.scope).href;
const known = new Set(SITE_FILES.map(addressOf));
/** An asset has its hash in its name, so any copy of it is the right one. */
const isAsset = (address: string) => address.startsWith(addressOf("assets/"));

async function install() {
  const cache = await caches.open(cacheName);
  await cache.addAll(
    [...known].map((file) => new Request(file, { cache: isAsset(file) ? "default" : "reload" })),
  );
  // While a server is being updated, its page may be of another version. The next visit then tries
  // again.
  const page = (await (await cache.match("index.html", { ignoreVary: true }))?.text()) ?? "";
  if (!page.match(/(?<="\.\/)assets\/[^"]+/g)?.every((path) => SITE_FILES.includes(path)))
    throw new Error("the page is of another version");
  await worker.skipWaiting();
}

/** If the page that has just opened is the only one, nothing runs an earlier version. */
async function dropOtherVersions(opened: string) {
  await worker.clients.get(opened);
  const [pages, names] = await Promise.all([worker.clients.matchAll(), caches.keys()]);
  if (
    pages.some(({ id }) => id !== opened) ||
    (worker.registration.installing ?? worker.registration.waiting)
  )
    return;
  const others = names.filter((name) => name.startsWith(family) && name !== cacheName);
  await Promise.all(others.map((name) => caches.delete(name)));
}

worker.addEventListener("install", (event) => event.waitUntil(install()));

worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));

worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const address = request.url.replace(/[?#].*/, "").replace(/\/$/, "/index.html");
  if (request.method !== "GET" || !(known.has(address) || isAsset(address))) return;
  const kept = () =>
    caches.match(address, { ignoreVary: true, ...(isAsset(address) ? {} : { cacheName }) });
  if (request.mode !== "navigate") {
    event.respondWith(kept().then((response) => response ?? fetch(request)));
    return;
  }
  // A visit that has a connection gets the newest page, so that a newer link opens after a reload.
  event.respondWith(
    fetch(request, { cache: "no-cache" }).catch(async () => (await kept()) ?? Response.error()),
  );
  event.waitUntil(dropOtherVersions(event.resultingClientId));
});

export {};
