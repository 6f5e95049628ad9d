// The hub writes the team's own title, logo and home page into the head of doc.html.

const linked = (rel: string): string | undefined =>
  document.querySelector(`link[rel=${rel}]`)?.getAttribute('href') ?? undefined;

export const siteTitle = document.title;
export const logoUrl = linked('icon');
export const hasHomePage = linked('help') !== undefined;
