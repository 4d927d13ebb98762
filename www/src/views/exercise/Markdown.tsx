// Markdown from a link, which is a stranger's text. It is turned into elements here and never into
// HTML, so tags and images stay text.
import { Lexer, type MarkedToken, type Token, type Tokens } from "marked";
import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";

/** The lexer's time grows faster than its input. */
const MOST_LETTERS = 10_000;

const all = (tokens: Token[]): ComponentChildren[] => (tokens as MarkedToken[]).map(one);

function Row({ cells, Cell }: { cells: Tokens.TableCell[]; Cell: "th" | "td" }) {
  return (
    <tr>
      {cells.map(({ tokens }, at) => (
        <Cell key={at}>{all(tokens)}</Cell>
      ))}
    </tr>
  );
}

function one(token: MarkedToken): ComponentChildren {
  switch (token.type) {
    case "paragraph":
      return <p>{all(token.tokens)}</p>;
    case "heading":
      return <h3>{all(token.tokens)}</h3>;
    case "blockquote":
      return <blockquote>{all(token.tokens)}</blockquote>;
    case "code":
      return <pre>{token.text}</pre>;
    case "list": {
      const items = token.items.map(({ tokens }, at) => <li key={at}>{all(tokens)}</li>);
      return token.ordered ? <ol start={token.start || 1}>{items}</ol> : <ul>{items}</ul>;
    }
    case "table":
      return (
        <table>
          <thead>
            <Row cells={token.header} Cell="th" />
          </thead>
          <tbody>
            {token.rows.map((cells, at) => (
              <Row key={at} cells={cells} Cell="td" />
            ))}
          </tbody>
        </table>
      );
    case "strong":
      return <b>{all(token.tokens)}</b>;
    case "em":
      return <i>{all(token.tokens)}</i>;
    case "del":
      return <s>{all(token.tokens)}</s>;
    case "codespan":
      return <code>{token.text}</code>;
    case "link":
      return /^https?:\/\//i.test(token.href) ? (
        <a href={token.href} title={token.href} target="_blank" rel="noopener noreferrer">
          {all(token.tokens)}
        </a>
      ) : (
        token.raw
      );
    case "text":
      return token.tokens ? all(token.tokens) : token.text;
    case "escape":
      return token.text;
    case "br":
      return <br />;
    case "hr":
      return <hr />;
    case "space":
    case "def":
      return null;
    default:
      return token.raw;
  }
}

function render(text: string): ComponentChildren {
  try {
    return text.length <= MOST_LETTERS ? all(Lexer.lex(text)) : <pre>{text}</pre>;
  } catch {
    // Quotes or lists may be nested deeper than the stack allows.
    return <pre>{text}</pre>;
  }
}

export function Markdown({ of }: { of: string }) {
  return <div class="markdown">{useMemo(() => render(of), [of])}</div>;
}
