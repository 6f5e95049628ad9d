/** Ignores the second half of a double click, also where it lands on a button that the first half brought up. */
export const onFirstClick =
  (action: () => void) =>
  (event: MouseEvent): void => {
    event.preventDefault();
    if (event.detail <= 1) action();
  };
