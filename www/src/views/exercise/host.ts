// What passes between an embedded exercise and the page around it.
import { batch, effect } from "@preact/signals";
import { decodeLink, encodeLink } from "@/share/link";
import { type Snapshot, Unreadable } from "@/share/snapshot";
import { isEmbedded, playgroundUrl } from "@/shell/mode";
import { hasAnswers } from "@/shell/session";
import { files, opened } from "@/state/source";
import { type Setting, storedState } from "@/state/stored";
import { EXTRAS, exercise } from "./state";

const parameter = (name: string) =>
  isEmbedded ? new URLSearchParams(location.search).get(name) : null;

/** The student's name, if the host page knows it. */
export const givenName = parameter("student")?.trim() ?? "";

const isWritten = () => exercise.views.value.includes(EXTRAS.editing);

/** The student's own part of the work, which is short enough for a host to keep. */
const packAnswer = (work: Snapshot) =>
  encodeLink({
    files: isWritten() ? work.files : [{ name: "", text: "" }],
    state: { answer: work.state.answer ?? {} },
  });

function resume(packed: string) {
  try {
    const kept = decodeLink(packed);
    batch(() => {
      if (isWritten()) files.value = kept.files;
      storedState.value = { ...storedState.peek(), answer: kept.state.answer ?? {} };
    });
  } catch (thrown) {
    // The student then starts afresh, as where the host keeps nothing.
    if (!(thrown instanceof Unreadable)) throw thrown;
  }
}

/** Takes the name and the last answer from the host. A draft of this student's is newer. */
export function followHost(name: Setting<string>) {
  const kept = parameter("answer");
  if (kept && !hasAnswers.peek()) resume(kept);
  effect(() => {
    if (givenName && opened.value && name.value !== givenName) name.value = givenName;
  });
}

export function reportScore(score: number, work: Snapshot) {
  if (!isEmbedded || parent === window) return;
  const fragment = encodeLink(work);
  const message = {
    type: "faultlab-score",
    exercise: exercise.id.value,
    title: exercise.title.value,
    student: work.state.answer?.name ?? "",
    score,
    passed: score === 100,
    link: fragment && playgroundUrl(fragment),
    answer: packAnswer(work),
  };
  // The page that chose to embed the exercise may be of any origin.
  parent.postMessage(message, "*");
}
