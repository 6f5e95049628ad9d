export const ref = (name: string): object => ({ $ref: `#/components/schemas/${name}` });

export const languages = ['en', 'zh', 'de'] as const;

const preferences = {
  displayName: {
    type: 'string',
    description: 'Shown beside reviews.',
    maxLength: 40,
    example: 'Night Reader',
  },
  language: { type: 'string', description: "Of the shop's letters.", enum: languages, example: 'en' },
  newsletter: { type: 'boolean', description: 'Whether to send the monthly list.', example: true },
};

export const schemas = {
  Credentials: {
    type: 'object',
    required: ['username', 'password'],
    properties: {
      username: { type: 'string', example: 'reader' },
      password: { type: 'string', format: 'password', example: 'open-sesame' },
    },
  },
  Session: {
    type: 'object',
    required: ['token', 'expiresIn'],
    properties: {
      token: { type: 'string', description: 'Send it as `Authorization: Bearer <token>`.' },
      expiresIn: { type: 'integer', description: 'Seconds until it stops working.', example: 3600 },
    },
  },
  Profile: {
    type: 'object',
    required: ['username', 'displayName', 'language', 'newsletter'],
    properties: { username: { type: 'string', example: 'reader' }, ...preferences },
  },
  ProfileChanges: {
    type: 'object',
    description: 'A field that is left out keeps its value.',
    properties: preferences,
  },
  NewTicket: {
    type: 'object',
    required: ['subject'],
    properties: {
      subject: { type: 'string', description: 'The matter, in one line.', example: 'My parcel arrived wet' },
      attachments: {
        type: 'array',
        description: 'Photos or receipts, 5 MB in all.',
        items: { type: 'string', format: 'binary' },
      },
    },
  },
  Ticket: {
    type: 'object',
    required: ['id', 'subject', 'attachments'],
    properties: {
      id: { type: 'integer', example: 1 },
      subject: { type: 'string', example: 'I was charged twice' },
      attachments: { type: 'array', items: ref('Attachment') },
    },
  },
  Attachment: {
    type: 'object',
    required: ['id', 'name', 'type', 'size'],
    properties: {
      id: { type: 'integer', description: 'Use it to download the file.', example: 1 },
      name: { type: 'string', example: 'receipt-收据.csv' },
      type: { type: 'string', description: 'The media type.', example: 'text/csv' },
      size: { type: 'integer', description: 'In bytes.', example: 61 },
    },
  },
  Error: {
    type: 'object',
    required: ['message'],
    properties: { message: { type: 'string', description: 'What was wrong with this request.' } },
  },
};
