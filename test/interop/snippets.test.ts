import { testSnippets } from '../portal/sending/snippet-suite.js';
import { describeWith } from '../support/needs.js';

describeWith('java', 'a copied Java program', () => {
  testSnippets('Java', 'java', 'Main.java', { except: ['a header that is not ASCII'] });
});

describeWith('python', 'a copied Python program', () => {
  testSnippets('Python', 'python3', 'request.py');
});
