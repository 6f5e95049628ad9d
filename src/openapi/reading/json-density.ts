/** Each value takes up to 64 bytes of heap once it is parsed, however few characters it has. */
const MAX_MARKS = 3_000_000;
/** Real documents have over 15 characters for each mark, so a larger text may have more marks. */
const CHARACTERS_A_MARK = 10;

export const TOO_DENSE = 'more than 3 million brackets and commas, which would take too much memory to read';

/** Whether parsing would take many times the text's size. `JSON.parse` cannot be stopped once it has begun. */
export function isTooDense(json: string): boolean {
  const most = Math.max(MAX_MARKS, json.length / CHARACTERS_A_MARK);
  if (json.length <= most) return false;
  let marks = 0;
  let isInString = false;
  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (character === '"') isInString = !isInString;
    else if (isInString) at += character === '\\' ? 1 : 0;
    else if ((character === ',' || character === '{' || character === '[') && ++marks > most) return true;
  }
  return false;
}
