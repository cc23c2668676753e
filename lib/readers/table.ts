import { CsvError, parse } from 'csv-parse/sync';
import { Refusal } from '../refusal.ts';
import { firstFew } from '../words.ts';
import { decodeText, lineAt } from './text.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const HEADER_WITHIN_LINES = 50;
const MOST_COLUMNS = 200;

/** The names that a column goes by, in lower case and without spaces or punctuation. */
export type Columns<Name extends string> = Record<Name, { aliases: readonly string[]; required?: boolean }>;

export type TableRow<Name extends string> = { line: number; cells: Partial<Record<Name, string>>; problem?: string };
export type Table<Name extends string> = { rows: TableRow<Name>[]; ignored: string[]; guessedCodePage: boolean };

/** A CSV file as spreadsheets and people save it. Whatever could be read in two ways is refused. */
export function readTable<Name extends string>(bytes: Buffer, columns: Columns<Name>, mostRows: number): Table<Name> {
  refuseWorkbook(bytes);
  const { text, guessedCodePage } = decodeText(bytes);
  refuseOtherCodePage(text, guessedCodePage);
  const lines = text.split('\n');
  const { index, delimiter, headings, names } = findHeader(lines, columns);

  const rows: TableRow<Name>[] = [];
  eachRecord(lines.slice(index + 1), delimiter, index + 1, (record, line) => {
    // Two exports that were joined repeat the header.
    if (record.every((cell) => !cell) || record.every((cell, at) => cell === (headings[at] ?? ''))) return;
    if (rows.length === mostRows)
      throw new Refusal(`That file has more than ${mostRows} rows, which is the limit. Split it.`);
    const cells: TableRow<Name>['cells'] = {};
    for (const [at, name] of names.entries()) if (name && record[at]) cells[name] = record[at];
    const spills = record.slice(headings.findLastIndex(Boolean) + 1).some(Boolean);
    const problem =
      'it has more cells than the header. Put quotes around a cell that holds the separator, such as a DN';
    rows.push({ line, cells, ...(spills && { problem }) });
  });
  return { rows, ignored: headings.filter((heading, at) => heading && !names[at]), guessedCodePage };
}

function refuseWorkbook(bytes: Buffer): void {
  const start = bytes.toString('hex', 0, 4);
  const what = {
    '504b0304': 'an .xlsx workbook or another zip file',
    d0cf11e0: 'an .xls workbook',
    '25504446': 'a PDF',
  }[start];
  if (what) throw new Refusal(`That is ${what}, not CSV. In your spreadsheet, choose Save As and "CSV UTF-8".`);
}

/** Any bytes are valid Windows-1252, so another code page shows only in letters that make no sense. */
function refuseOtherCodePage(text: string, guessed: boolean): void {
  const nonsense = guessed
    ? /\ufffd|\P{ASCII}{4}|[ÂÃ][^\p{ASCII}\p{L}]|[a-z][^\p{ASCII}\p{Ll}’‘´–—·\u00a0]+[a-z]/u
    : /\ufffd|Ã[\u0080-\u00bf]/;
  const at = text.search(nonsense);
  if (at >= 0)
    throw new Refusal(
      `Line ${lineAt(text, at)} has letters that are garbled, or in an encoding that cannot be told. Save the file as "CSV UTF-8".`,
    );
}

type Header<Name> = { index: number; delimiter: string; headings: string[]; names: (Name | undefined)[] };

/** The line, and the separator, with which the most columns are recognised. Lines above it are a title. */
function findHeader<Name extends string>(lines: string[], columns: Columns<Name>): Header<Name> {
  const isName = (key: string): key is Name => Object.hasOwn(columns, key);
  const all = Object.keys(columns).filter(isName);
  const nameOf = (heading: string): Name | undefined => {
    const bare = heading.toLowerCase().replace(/\([^()]*\)|[^a-z]/g, '');
    return all.find((name) => columns[name].aliases.includes(bare));
  };
  const known = ({ names }: Header<Name>): number => new Set(names.filter(Boolean)).size;
  const [header] = lines
    .flatMap((line, index) => (/[a-z]/i.test(line) ? { line, index } : []))
    .slice(0, HEADER_WITHIN_LINES)
    .flatMap(({ line, index }) =>
      DELIMITERS.map((delimiter) => {
        const headings = line.split(delimiter, MOST_COLUMNS).length > 1 ? headingsOf(line, delimiter) : [];
        return { index, delimiter, headings, names: headings.map(nameOf) };
      }),
    )
    .sort((a, b) => known(b) - known(a));

  const required = all.filter((name) => columns[name].required);
  if (!header || known(header) < 2) {
    throw new Refusal(
      `No header row was found. It should name the columns ${firstFew(all, 10)}, with commas, semicolons or tabs between them.`,
    );
  }
  const where = `The header on line ${header.index + 1}`;
  const missing = required.filter((name) => !header.names.includes(name));
  if (missing.length > 0)
    throw new Refusal(
      `${where} has no ${missing.join(' or ')} column. Add it, and use one kind of separator throughout.`,
    );
  const twice = header.names.find((name, at) => name && header.names.indexOf(name) !== at);
  if (twice) throw new Refusal(`${where} has two columns that could each be ${twice}. Remove or rename one.`);
  return header;
}

function headingsOf(line: string, delimiter: string): string[] {
  try {
    return (parse(line.slice(0, 10_000), { delimiter, trim: true, relax_quotes: true })[0] ?? []).map(clean);
  } catch {
    return [];
  }
}

function eachRecord(
  lines: string[],
  delimiter: string,
  linesAbove: number,
  use: (record: string[], line: number) => void,
): void {
  // A spreadsheet can write a million empty rows. As empty lines they cost nothing, and still count.
  const kept = lines.map((line) => (/[^,;|\s]/.test(line.replaceAll('""', '')) ? line : ''));
  let done = 0;
  const nextLine = (): number => {
    while (kept[done] === '') done++;
    return linesAbove + done + 1;
  };
  try {
    parse(kept.join('\n'), {
      delimiter,
      record_delimiter: '\n',
      trim: true,
      relax_quotes: true,
      relax_column_count: true,
      skip_empty_lines: true,
      on_record(record: string[], context) {
        use(record.map(clean), nextLine());
        done = context.lines;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new Refusal(
      `A quotation mark on line ${nextLine()} is not closed, or has text after it. Correct it, or save the file from a spreadsheet.`,
    );
  }
}

function clean(cell: string): string {
  return cell
    .replace(/[\u200b\u200e\u200f\ufeff]/g, '')
    .replace(/[^\S\n]+/g, ' ')
    .trim()
    .normalize('NFC');
}
