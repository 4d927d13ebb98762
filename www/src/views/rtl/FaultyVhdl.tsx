import { Listing, Problems } from "@/components/basics";
import { saveFile } from "@/components/Download";
import { useQuery } from "@/state/query";
import { explanation } from "@/state/selection";
import { files } from "@/state/source";
import "./rtl.css";

const linesOf = (text: string) => text.split(/\r\n|\r|\n/);

export default function FaultyVhdl() {
  const fault = explanation.value.result?.fault;
  const { result, problems } = useQuery("inject", fault === undefined ? null : { fault });
  if (!result) return <Problems of={problems} />;
  const { name, text } = result.file;
  const [before, after] = [
    linesOf(files.value.find((file) => file.name === name)?.text ?? ""),
    linesOf(text),
  ];
  const known = new Set(before);
  const changed = [...after.entries()].filter(([index, line]) =>
    before.length === after.length ? line !== before[index] : !known.has(line),
  );
  return (
    <>
      <div class="toolbar">
        <button
          class="download"
          onClick={() => saveFile(name.replace(/(\.\w+)?$/, "_faulty$1"), text)}
        >
          Faulty file
        </button>
        <span class="muted">
          It takes the place of {name}, and no comment gives the fault away.
        </span>
      </div>
      <Listing label="Changed lines">
        {changed.map(([index, line]) => (
          <div key={index} class="changed-line">
            <span class="muted">Line {index + 1}</span>
            {before.length === after.length && <del>− {before[index]?.trim()}</del>}
            <ins>+ {line.trim()}</ins>
          </div>
        ))}
      </Listing>
    </>
  );
}
