const MAX_DEPTH = 20;
const ITEM = /(?:[A-Za-z0-9][\w.;-]*)?(?:(?::[\w.]+)*:=|[~<>]?=)(?:[^()\\]|\\[0-9a-fA-F]{2})+/y;

/** Whether the text is an RFC 4515 search filter. Astra also takes one in a second pair of parentheses. */
export function isLdapFilter(text: string): boolean {
  /** The index after the filter that starts at `start`, or -1. */
  function filterEnd(start: number, depth: number): number {
    if (text[start] !== '(' || depth > MAX_DEPTH) return -1;
    const operator = /[&|!]/.test(text.charAt(start + 1)) ? text.charAt(start + 1) : '';
    let at = start + 1 + operator.length;
    if (operator || text[at] === '(') {
      let operands = 0;
      for (; at > 0 && text[at] === '('; operands++) at = filterEnd(at, depth + 1);
      if (operands === 0 || (operands > 1 && operator !== '&' && operator !== '|')) return -1;
    } else {
      ITEM.lastIndex = at;
      at = /[\w:]/.test(text.charAt(at)) && ITEM.test(text) ? ITEM.lastIndex : -1;
    }
    return at > 0 && text[at] === ')' ? at + 1 : -1;
  }
  return filterEnd(0, 0) === text.length;
}
