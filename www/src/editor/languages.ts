// Colouring only: the engine does the real reading.
import {
  HighlightStyle,
  StreamLanguage,
  type StringStream,
  syntaxHighlighting,
} from "@codemirror/language";
import { tags } from "@lezer/highlight";

const words = (list: string) => new Set(list.split(/\s+/));

const VHDL_KEYWORDS =
  words(`abs access after alias all and architecture array assert attribute begin block body buffer
  bus case component configuration constant context disconnect downto else elsif end entity exit file for function
  generate generic group guarded if impure in inertial inout is label library linkage literal loop map mod nand new
  next nor not null of on open or others out package port postponed procedure process protected pure range record
  register reject rem report return rol ror select severity shared signal sla sll sra srl subtype then to transport
  type unaffected units until use variable wait when while with xnor xor`);
const VHDL_TYPES =
  words(`bit bit_vector boolean character integer natural positive real signed std_logic
  std_logic_vector std_ulogic std_ulogic_vector string time unsigned`);
const NETLIST_KEYWORDS = words(
  "input output inout module endmodule wire reg assign always posedge negedge begin end",
);
const GATES = words("and nand or nor xor xnor not buf buff dff");

interface State {
  inComment: boolean;
  /** After a name or `)`, a tick starts an attribute, as in `clk'event`, and not a character. */
  afterName: boolean;
}

function comment(stream: StringStream, state: State, line: RegExp): boolean {
  if (!state.inComment && stream.match(line)) return true;
  if (!state.inComment && !stream.match("/*")) return false;
  state.inComment = !stream.match(/^.*?\*\//);
  if (state.inComment) stream.skipToEnd();
  return true;
}

const startState = (): State => ({ inComment: false, afterName: false });

export const vhdl = StreamLanguage.define<State>({
  startState,
  languageData: { commentTokens: { line: "--" } },
  token(stream, state) {
    if (comment(stream, state, /^--.*/)) return "comment";
    const { afterName } = state;
    state.afterName = false;
    if (stream.eatSpace()) return null;
    if (afterName && stream.match(/^'\w*/)) return "typeName";
    if (stream.match(/^'.'/) || stream.match(/^\d*[us]?[boxd]?"[^"]*"?/i)) return "string";
    if (stream.match(/^\d[\w#.]*/)) return "number";
    if (stream.match(/^\w+/)) {
      const word = stream.current().toLowerCase();
      state.afterName = !VHDL_KEYWORDS.has(word);
      return state.afterName ? (VHDL_TYPES.has(word) ? "typeName" : null) : "keyword";
    }
    state.afterName = stream.next() === ")";
    return null;
  },
});

export const netlist = StreamLanguage.define<State>({
  startState,
  languageData: { commentTokens: { line: "#" } },
  token(stream, state) {
    if (comment(stream, state, /^(#|\/\/).*/)) return "comment";
    if (stream.sol() && stream.match(/^\.\w+/)) return "keyword";
    if (stream.match(/^\w+/)) {
      const word = stream.current().toLowerCase();
      return NETLIST_KEYWORDS.has(word) ? "keyword" : GATES.has(word) ? "typeName" : null;
    }
    stream.next();
    return null;
  },
});

export const colouring = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.keyword, class: "code-keyword" },
    { tag: tags.typeName, class: "code-type" },
    { tag: [tags.string, tags.number], class: "code-literal" },
    { tag: tags.comment, class: "code-comment" },
  ]),
);
