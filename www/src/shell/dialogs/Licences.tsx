// The text is part of the page's code, so that the single file has it too.
import notices from "@notices";
import { Dialog } from "../Dialog";

export default function Licences() {
  return (
    <Dialog title="Licences" wide>
      <pre class="licences" tabIndex={0}>
        {notices}
      </pre>
    </Dialog>
  );
}
