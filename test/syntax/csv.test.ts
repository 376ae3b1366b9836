import { describe, expect, it } from "vitest";
import { readCsv } from "../../src/syntax/csv.js";
import { refusal } from "../support/tools.js";

function numbers(input) {
  const csv = readCsv(input);
  return csv.rows.map((cells) => cells.map((cell) => csv.real(cell)));
}

describe("CSV", () => {
  it.each([
    ["plain", "1.5,-2\n3e2,0.125\n"],
    ["a byte-order mark and CRLF", Buffer.from("\ufeff1.5,-2\r\n300,0.125\r\n")],
    ["UTF-16 with tabs", Buffer.from("\ufeff1.5\t-2\r\n300\t.125", "utf16le")],
    ["semicolons and decimal commas", "sep=;\n1,5;-2\n3,0E+02;0,125"],
    ["semicolons and decimal points", "1.5; -2\r300; 0.125"],
    ["quoted decimal commas", '"1,5", "-2"\n300,"0,125"'],
    ["blank lines and comments", "\n# run 7; 2,5\n1.5,-2\n \n,\n300,0.125\n\n"],
    ["padding", ",1.5,-2,,\n,300,0.125,,"],
    ["typeset signs and spaces", "+1.5 ,\u00a0−2\n300,0.125"],
    ["headings", 'Run\n"t; s","u\n(m)"\n1.5,-2\n300,0.125'],
  ])("reads %s", (_, input) => {
    expect(numbers(input)).toEqual([
      [1.5, -2],
      [300, 0.125],
    ]);
  });

  it("keeps the headings, and a column of words that is not read", () => {
    const csv = readCsv('t,"say ""hi"""\n1,note');
    expect(csv.headings.map((cells) => cells.map(({ text }) => text))).toEqual([["t", 'say "hi"']]);
    expect(csv.real(csv.rows[0][0])).toBe(1);
  });

  it("reads complex numbers", () => {
    const csv = readCsv("1+2i,-i,12i,(1e-3-2e+1j),0.5 - 3*i,7");
    const parts = csv.rows[0].map((cell) => Object.values(csv.complex(cell)));
    expect(parts).toEqual([
      [1, 2],
      [0, -1],
      [0, 12],
      [0.001, -20],
      [0.5, -3],
      [7, 0],
    ]);
  });

  it("lets one number settle the decimal mark of the others", () => {
    expect(numbers("1,234\t0,5")).toEqual([[1.234, 0.5]]);
    expect(numbers("1.234;0.5")).toEqual([[1.234, 0.5]]);
  });

  it.each([
    ["1,2,3\n\n4,,6", /line 3, column 3: this cell is empty/],
    ["1,2\n3,", /line 2, column 3: this cell is empty/],
    ["1,2\n3", /line 2.*ragged/],
    ["1,2\n#DIV/0!,4", /line 2, column 1.*not a number/],
    ["1.234;2", /ambiguous; write 1234 or 1,234/],
    ["1,234\t2", /ambiguous/],
    ["1.234;2,5", /decimal mark/],
    ["1.234,5;2", /thousands/],
    ["1,(2)", /not a number/],
    ["1,2 3", /not a number/],
    ["1,0x10", /not a number/],
    ["1,2i", /not a real number/],
    ["1,1e999", /range/],
    ["1,1e-999", /range/],
    ['1,"2', /column 3: a quote/],
    ["\n", /empty/],
  ])("refuses %j", (input, message) => {
    expect(refusal(() => numbers(input)).message).toMatch(message);
  });
});
