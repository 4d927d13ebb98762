// A link of each format version, as the page once made it. Never change one: add the next.
export const VERSION_1 = {
  fragment:
    "v1.w9KVAlWYmP0olMJVAX_ZCulxJQLzHYSVBGRBe1-VQGYlrNeVqKMAkkKNWngUQYLbGJdXK0EexQw4cOjU1gIAkS7J",
  snapshot: {
    files: [
      {
        name: "nand.bench",
        text: "# library ieee; use ieee.std_logic_1164.all;\nINPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)\n",
      },
    ],
    state: { setup: { seed: 3 }, selection: { fault: "y /1" }, view: { open: "cnf" } },
  },
};
