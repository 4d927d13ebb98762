import type { ComponentType } from "preact";
import { useEffect, useErrorBoundary, useState } from "preact/hooks";
import { Empty } from "@/components/basics";
import type { Lazy as Loader } from "./plugin";

const loaded = new Map<Loader, ComponentType>();

/**
 * A component that is fetched when it is first shown. If it fails, the rest of the page goes on.
 */
export function Lazy({ load }: { load: Loader }) {
  const [attempt, setAttempt] = useState<{ failed?: boolean }>({});
  const [error, retry] = useErrorBoundary((thrown) => console.error(thrown)) as [
    unknown,
    () => void,
  ];
  useEffect(() => {
    if (loaded.has(load)) return;
    load().then(
      (module) => {
        loaded.set(load, module.default);
        setAttempt({});
      },
      () => setAttempt({ failed: true }),
    );
  }, [load]);
  const Component = loaded.get(load);
  if (error)
    return (
      <Empty>
        This part of the page failed. Your text is intact.{" "}
        <button onClick={retry}>Try again</button>
      </Empty>
    );
  if (Component) return <Component />;
  if (attempt.failed)
    return (
      <Empty>This part of the page could not be fetched. Check the connection, and reload.</Empty>
    );
  return <div class="empty" aria-busy="true" />;
}
