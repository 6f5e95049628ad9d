/** The parts of a multipart body as they were sent. `Response.formData()` would drop the type of a text part. */
export function partsOf(body, contentType) {
  const [, boundary] = /boundary=(.+)/.exec(contentType);
  const sections = `\r\n${body.toString('latin1')}`.split(`\r\n--${boundary}`).slice(1, -1);
  return sections.map((section) => {
    const end = section.indexOf('\r\n\r\n');
    const head = Buffer.from(section.slice(0, end), 'latin1').toString();
    return {
      name: /; name="([^"]*)"/.exec(head)[1],
      fileName: /; filename="([^"]+)"/.exec(head)?.[1],
      contentType: /^content-type: (.*)/im.exec(head)?.[1],
      bytes: Buffer.from(section.slice(end + 4), 'latin1'),
    };
  });
}
