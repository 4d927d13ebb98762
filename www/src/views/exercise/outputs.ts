/** Many mail, chat and course programs cut a longer link. */
export const SAFE_LINK = 8000;

export const fileName = (words: string, suffix = ".faultlab.json") =>
  (words
    .match(/[\p{L}\p{N}]+/gu)
    ?.join("-")
    .slice(0, 80) ?? "exercise") + suffix;

export const escaped = (text: string) =>
  text.replace(/\p{Cc}/gu, " ").replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
