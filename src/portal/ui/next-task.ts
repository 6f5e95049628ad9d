/** Ends the current task, so that the browser can paint and take input before the work goes on. */
export const nextTask = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));
