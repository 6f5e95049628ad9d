import { buildModel } from '../../../src/openapi/model/model.js';
import { sampleText } from '../../../src/openapi/sample/sample-text.js';
import { openapi } from '../documents.js';

const operationOf = (post) => buildModel(openapi({ '/{f}': { post } })).operations[0];

test('the example of a form follows its encoding', () => {
  const example = { amount: 5, address: { city: 'Oslo' } };
  const form = { example, encoding: { address: { style: 'deepObject' } } };
  const [content] = operationOf({ requestBody: { content: { 'application/x-www-form-urlencoded': form } } })
    .body.contents;
  expect(sampleText(content)).toBe('amount=5&address%5Bcity%5D=Oslo');
});
