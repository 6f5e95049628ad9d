import { describeFinding, type CallFinding } from '../../openapi/drift/finding.js';
import { language } from '../state/language.js';

/** A finding as a sentence in the reader's language, without its location. */
export function findingText(finding: Omit<CallFinding, 'location'>): string {
  if (language.value !== 'zh') return describeFinding(finding);
  const { code, expected, actual, envelope } = finding;
  if (envelope !== undefined) return `响应被包装在 {${envelope}} 中，文档未体现。`;
  return {
    'undocumented-operation': '服务提供此接口，但文档未列出。',
    'undocumented-status': '文档未列出此状态码。',
    'undocumented-parameter': '文档未列出此参数。',
    'undocumented-field': '文档未列出此字段。',
    'missing-field': '文档标为必填，但实际缺失。',
    'wrong-type': `文档写的是 ${expected}，实际为 ${actual}。`,
  }[code];
}
