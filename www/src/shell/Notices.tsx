import { Message } from "@/components/basics";
import { type Notice, dismiss, notices } from "@/state/notices";
import "./notices.css";

/** A list this short needs no unfolding. */
const MOST_UNFOLDED = 6;

function Details({ of }: { of: NonNullable<Notice["details"]> }) {
  return (
    <details open={of.length <= MOST_UNFOLDED}>
      <summary>What became of each file</summary>
      <ul aria-label="What became of each file" tabIndex={0}>
        {of.map(({ name, text }, index) => (
          <li key={index}>
            <b class="mono">{name}</b> <Message of={text} />
          </li>
        ))}
      </ul>
    </details>
  );
}

export function Notices() {
  return (
    <div class="notices" aria-live="polite">
      {notices.value.map((notice) => (
        <div
          key={notice.message}
          class={`notice ${notice.tone}`}
          role={notice.tone === "error" ? "alert" : undefined}
        >
          <div class="grow">
            <Message of={notice.message} />
            {notice.details && <Details of={notice.details} />}
          </div>
          {notice.action && (
            <button
              onClick={() => {
                dismiss(notice);
                notice.action?.run();
              }}
            >
              {notice.action.label}
            </button>
          )}
          <button class="quiet" aria-label="Dismiss" onClick={() => dismiss(notice)}>
            ✕
          </button>
        </div>
      ))}
    </div>
  );
}
