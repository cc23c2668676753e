import { isUtf8 } from 'node:buffer';
import { Refusal } from '../refusal.ts';

/** Bytes 0x80 to 0x9f. Some Node releases decode windows-1252 as Latin-1, which differs only here. */
const WINDOWS_1252 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

export type Decoded = { text: string; guessedCodePage: boolean };

/** A file as text with `\n` line ends, from UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark. */
export function decodeText(bytes: Buffer): Decoded {
  const utf16 = utf16Order(bytes);
  const guessedCodePage = !utf16 && !isUtf8(bytes);
  const even = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  const decoded = utf16
    ? (utf16 === 'big' ? even.swap16() : even).toString('utf16le')
    : guessedCodePage
      ? bytes
          .toString('latin1')
          .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80))
      : bytes.toString();
  // Old Windows tools end a file with Ctrl+Z, and some pad it with zeros.
  const text = trimEnd(decoded.replace(/^\ufeff+/, ''), '\0\x1a').replace(/\r\r?\n?/g, '\n');
  if (text.includes('\0'))
    throw new Refusal('That is not a text file in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8 text.');
  // A copy from a chat or a web page can bring its code fence. Its lines stay, empty, so that line numbers hold.
  return { text: text.replace(/^```[\w-]*$/gm, ''), guessedCodePage };
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}

/** The bytes, if the text is base64 and nothing else but white space. */
export function fromBase64(text: string): Buffer | undefined {
  const compact = text.replace(/\s+/g, '');
  return /^[A-Za-z0-9+/]{16,}={0,2}$/.test(compact) ? Buffer.from(compact, 'base64') : undefined;
}

function trimEnd(text: string, characters: string): string {
  let end = text.length;
  while (end > 0 && characters.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

/** Without a mark, UTF-16 shows in the zero that stands beside every ASCII character. */
function utf16Order(bytes: Buffer): 'little' | 'big' | undefined {
  const [first, second, third, fourth] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && third && fourth === 0)) return 'little';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second && third === 0 && fourth)) return 'big';
  return undefined;
}
