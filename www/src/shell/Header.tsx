import { saveFile } from "@/components/Download";
import { encodeLink } from "@/share/link";
import { writeProject } from "@/share/snapshot";
import { NEW_FILE } from "@/state/source";
import { dialog } from "./Dialog";
import { isDark, isEmbedded, playgroundUrl, toggleTheme } from "./mode";
import { openFiles } from "./open-files";
import { hasAnswers, openExperiment, saving, snapshot, startAgain } from "./session";

const SAVING = {
  saved: "Draft saved",
  blocked: "Not saved: storage is blocked",
  full: "Not saved: storage is full",
};

function Brand() {
  return (
    <h1 class="brand">
      <svg viewBox="0 0 32 32" width="22" height="22" aria-hidden="true">
        <path d="M1 11h6M1 21h6M7 5h7a11 11 0 0 1 0 22H7z" />
        <path class="cross" d="M24 11l7 10M31 11l-7 10" />
      </svg>
      FaultLab
    </h1>
  );
}

/** The address is made at the last moment, so that it has the reader's edits. */
function FullPlayground() {
  const update = (event: Event) => {
    const fragment = encodeLink(snapshot.peek());
    if (fragment !== null) {
      (event.currentTarget as HTMLAnchorElement).href = playgroundUrl(fragment);
    } else if (event.type === "click") {
      saveFile("experiment.faultlab.json", writeProject(snapshot.peek()));
    }
  };
  return (
    <a
      href={playgroundUrl("")}
      target="_blank"
      rel="noopener"
      onClick={update}
      onFocus={update}
      onPointerDown={update}
    >
      Open in the full playground
    </a>
  );
}

function Answers() {
  const kept = saving.value === "saved" ? "Answers saved" : saving.value && SAVING[saving.value];
  return (
    hasAnswers.value && (
      <>
        <span class={`saving ${saving.value ?? ""}`}>{kept}</span>
        <button class="quiet" onClick={startAgain}>
          Start over
        </button>
      </>
    )
  );
}

function Actions() {
  const startAfresh = () => {
    openExperiment({ files: [NEW_FILE], state: {} }, { from: "blank" });
  };
  const onFiles = ({ currentTarget }: { currentTarget: HTMLInputElement }) => {
    void openFiles([...(currentTarget.files ?? [])]);
    currentTarget.value = "";
  };
  return (
    <>
      <nav aria-label="Experiment">
        <button class="quiet" onClick={() => (dialog.value = "gallery")}>
          Examples
        </button>
        <button class="quiet" onClick={startAfresh}>
          New
        </button>
        <label class="button quiet">
          Open
          <input type="file" class="unseen" multiple onChange={onFiles} />
        </label>
        <button class="quiet" onClick={() => (dialog.value = "drafts")}>
          Drafts
        </button>
      </nav>
      <span class={`saving ${saving.value ?? ""}`}>{saving.value && SAVING[saving.value]}</span>
      <div class="buttons">
        <button class="quiet" onClick={() => (dialog.value = "help")}>
          Help
        </button>
        <button
          class="quiet"
          onClick={toggleTheme}
          aria-label={`${isDark.value ? "Light" : "Dark"} theme`}
        >
          {isDark.value ? "Light" : "Dark"}
        </button>
        <button onClick={() => (dialog.value = "share")}>Share</button>
      </div>
    </>
  );
}

export function Header() {
  return (
    <header class="header">
      <Brand />
      {isEmbedded && <Answers />}
      {isEmbedded ? <FullPlayground /> : <Actions />}
    </header>
  );
}
