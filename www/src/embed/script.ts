// embed.js, which lies beside index.html. It is a classic script, since a module from another
// origin needs CORS.
import { defineElement } from "./element";

defineElement(new URL("index.html", (document.currentScript as HTMLScriptElement).src).href);
