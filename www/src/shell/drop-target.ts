// A component that wants dropped files for itself, before the page opens them.
import { useEffect, useRef } from "preact/hooks";
import type { Fate } from "./unpack";

/** Folders and zips come unpacked, with a file's path as its name. Says whether it took them. */
export type Target = (files: File[], leftOut: Fate[]) => boolean | Promise<boolean>;

/** The latest first. */
export const dropTargets: Target[] = [];

/** Asks `target` about each drop, for as long as the calling component is shown. */
export function useDrop(target: Target) {
  const latest = useRef(target);
  latest.current = target;
  useEffect(() => {
    const own: Target = (...drop) => latest.current(...drop);
    dropTargets.unshift(own);
    return () => void dropTargets.splice(dropTargets.indexOf(own), 1);
  }, []);
}
