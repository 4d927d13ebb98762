/**
 * When the focused control leaves the page, as a button does once its work is done, the focus stays
 * in its part of the page. A browser would send it back to the top.
 */
export function keepFocus() {
  let last: { control: Element; around: HTMLElement | null } | undefined;
  addEventListener("focusin", ({ target }) => {
    if (!(target instanceof Element)) return;
    last = { control: target, around: target.parentElement?.closest("[tabindex]") ?? null };
  });
  addEventListener("pointerdown", () => (last = undefined), { capture: true });
  const restore = () => {
    if (!last || last.control.isConnected) return;
    const around = last.around?.isConnected
      ? last.around
      : document.querySelector<HTMLElement>(".view");
    last = undefined;
    if (document.activeElement === document.body && document.hasFocus())
      around?.focus({ preventScroll: true });
  };
  // A frame later, so that a component can name a better place first.
  new MutationObserver(() => {
    if (last?.control.isConnected === false) requestAnimationFrame(restore);
  }).observe(document.body, { childList: true, subtree: true });
}
