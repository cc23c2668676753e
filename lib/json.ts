/** The value, or nothing. JSON.parse quotes its input when it fails, and the input may be a secret. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
