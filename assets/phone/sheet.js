// The sheet that comes up over the page: a label's question, a row's summary, what is to be done, or a search.

import { buttonFor, cardFor, image } from "./cards.js";
import { element, fill, make, setText } from "./view.js";

/** @import { Request, View } from "./view.js" */

export class Sheet {
  #ask;
  /** What the user has opened. A question or a summary comes before it. @type {"to-do" | "find" | null} */
  #opened = null;
  /** @type {View | null} */
  #view = null;

  /** @param {(request: Request) => void} ask */
  constructor(ask) {
    this.#ask = ask;
    element("to-do").addEventListener("click", () => this.#open("to-do"));
    element("find").addEventListener("click", () => this.#open("find"));
    element("close").addEventListener("click", () => this.#close());
    element("entry").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#submit();
    });
  }

  get #field() {
    return /** @type {HTMLInputElement} */ (element("field"));
  }

  /** @param {"to-do" | "find" | null} sheet */
  #open(sheet) {
    this.#opened = sheet;
    if (this.#view) this.show(this.#view);
    if (sheet === "find") this.#field.focus();
  }

  #close() {
    if (this.#view?.doubt) this.#ask({ do: "settle", spot: null });
    else if (this.#view?.summary) this.#ask({ do: "next-row" });
    else this.#open(null);
  }

  #submit() {
    const [text, doubt] = [this.#field.value.trim(), this.#view?.doubt];
    if (text === "") return;
    this.#ask(doubt ? { do: "type", spot: doubt.spot, text } : { do: "search", text });
    this.#field.blur();
    // With no shelf list to search, the text itself is looked for.
    if (!doubt && !this.#view?.can_search) this.#open(null);
  }

  /** @param {View} view */
  show(view) {
    this.#view = view;
    const { doubt, summary, to_do: toDo, to_do_count: count, found } = view;
    const kind = doubt ? "doubt" : summary ? "summary" : (this.#opened ?? "");
    if (element("sheet").className !== kind) this.#field.value = "";
    element("sheet").className = kind;
    element("sheet").hidden = kind === "";
    element("entry").hidden = kind !== "doubt" && kind !== "find";
    this.#field.placeholder = doubt ? "Call number or barcode" : "Title, call number or barcode";
    setText("close", doubt ? "Later" : summary ? "Start the next row" : "Close");
    const body = element("sheet-body");
    if (doubt) {
      setText("sheet-heading", doubt.question);
      fill(body, doubt, () => {
        const figures = make("div", "figures");
        figures.append(...doubt.books.map((book) => image(book, "label", "Its label")));
        const answers = doubt.answers.map((answer) => buttonFor(answer, this.#ask));
        return [figures, ...answers, make("p", "title", "Or type it, or show the book's barcode to the camera.")];
      });
      return;
    }
    const cards = summary?.cards ?? (kind === "to-do" ? toDo : kind === "find" ? (found ?? []) : []);
    const more = count > toDo.length ? `, the first ${toDo.length} of ${count}` : "";
    const search = found?.length === 0 ? "No listed book matches" : "Find a book";
    setText("sheet-heading", summary?.heading ?? (kind === "find" ? search : count === 0 ? "Nothing is left to do" : `To do${more}`));
    /** @type {(request: Request) => void} */
    const ask = (request) => {
      this.#ask(request);
      if (request.do === "find") this.#open(null);
    };
    fill(body, cards, () => cards.map((card) => cardFor(card, ask)));
  }
}
