import addFormats from 'ajv-formats';
import { Ajv2020 } from 'ajv/dist/2020.js';

function regExp(pattern) {
  try {
    return new RegExp(pattern, 'u');
  } catch {
    return /(?:)/;
  }
}

/** A validator that shares no code with ours. A pattern that it cannot read refuses nothing. */
export const newAjv = () =>
  addFormats(
    new Ajv2020({
      strict: false,
      logger: false,
      validateSchema: false,
      inlineRefs: false,
      code: { optimize: false, regExp },
    }),
  );
