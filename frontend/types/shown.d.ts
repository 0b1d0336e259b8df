type Sentence = {
  type: "sentence";
  text: string;
  style: "heading" | "finding" | "body" | "note" | "basis" | "caution";
};
type Headline = { type: "headline"; title: string; figure: string; words: string; facts: string[][]; key: string };
type Cell = { text: string; value?: number; note?: string; tone?: "good" | "bad" | "muted"; bar?: number };
type FigureTable = { type: "table"; title: string; header: string[]; rows: Cell[][]; key: string };
type Part = Sentence | Headline | FigureTable;
