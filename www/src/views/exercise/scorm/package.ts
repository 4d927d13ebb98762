// An exercise as a SCORM 1.2 package, which holds the whole playground and so needs no other site.
import { strToU8, zipSync } from "fflate";
import { escaped } from "../outputs";
import { ownScript } from "../state";
import launcher from "./launcher.js?raw";

/** A page that was opened from disk may not fetch itself, but it is all in its own document. */
async function playground(): Promise<Uint8Array> {
  if (ownScript) {
    // eslint-disable-next-line no-restricted-syntax -- Our own markup is written out, not parsed.
    const [head, script] = [document.head.outerHTML, ownScript.outerHTML];
    return strToU8(`<!doctype html><html lang="en">${head}<body>${script}</body></html>`);
  }
  const response = await fetch("standalone.html");
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

const manifest = (title: string, files: string[]) => `<?xml version="1.0" encoding="UTF-8"?>
<manifest identifier="faultlab-exercise" version="1"
  xmlns="http://www.imsproject.org/xsd/imscp_rootv1p1p2"
  xmlns:adlcp="http://www.adlnet.org/xsd/adlcp_rootv1p2">
  <metadata>
    <schema>ADL SCORM</schema>
    <schemaversion>1.2</schemaversion>
  </metadata>
  <organizations default="course">
    <organization identifier="course">
      <title>${title}</title>
      <item identifier="exercise" identifierref="page" isvisible="true">
        <title>${title}</title>
      </item>
    </organization>
  </organizations>
  <resources>
    <resource identifier="page" type="webcontent" adlcp:scormtype="sco" href="index.html">
${files.map((name) => `      <file href="${name}"/>`).join("\n")}
    </resource>
  </resources>
</manifest>
`;

const page = (title: string, fragment: string) => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>
html, body { height: 100%; margin: 0 }
body { display: flex; flex-direction: column; font: 13px system-ui, sans-serif }
p { margin: 0; padding: 6px 12px; background: #fcf3d6; color: #1a212c }
iframe { flex: 1; width: 100%; border: 0 }
</style>
</head>
<body>
<p role="alert" hidden></p>
<iframe title="${title}" data-exercise="${fragment}"></iframe>
<script src="launcher.js"></script>
</body>
</html>
`;

export async function scormPackage(title: string, fragment: string) {
  // The standard allows a title 200 characters.
  const name = escaped(Array.from(title).slice(0, 200).join(""));
  const files = {
    "index.html": strToU8(page(name, fragment)),
    "launcher.js": strToU8(launcher),
    "standalone.html": await playground(),
  };
  const all = { "imsmanifest.xml": strToU8(manifest(name, Object.keys(files))), ...files };
  return new Blob([zipSync(all, { level: 1 })]);
}
