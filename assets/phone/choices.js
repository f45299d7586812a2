// The question that a page with several ISBNs raises.

import { element, fill, make, setText } from "./view.js";

/** @import { Request, View } from "./view.js" */

/**
 * @param {View} view
 * @param {(request: Request) => void} ask
 */
export function showChoices({ question, choices }, ask) {
  element("choice").hidden = question === null;
  setText("question", question ?? "");
  element("none").onclick = () => ask({ do: "isbn", isbn: null });
  fill(element("choices"), choices, () =>
    choices.map(({ isbn, as_printed: printed, note }) => {
      const button = make("button");
      button.append(make("b", "", printed), make("span", "", note));
      button.addEventListener("click", () => ask({ do: "isbn", isbn }));
      return button;
    }),
  );
}
