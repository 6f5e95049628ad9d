import type { Language } from './format.js';

const PAIRS = {
  reference: ['API reference', '接口文档'],
  contents: ['Contents', '目录'],
  overview: ['Overview', '概述'],
  operations: ['Operations', '接口'],
  webhooks: ['Webhooks', 'Webhook'],
  callback: ['Callback', '回调'],
  models: ['Models', '数据模型'],
  colon: [': ', '：'],
  version: ['Version', '版本'],
  baseUrl: ['Base URL', '基础地址'],
  contact: ['Contact', '联系人'],
  license: ['License', '许可证'],
  terms: ['Terms of service', '服务条款'],
  seeAlso: ['See also', '另见'],
  author: ['Author', '作者'],
  authorization: ['Authorization', '认证'],
  anonymous: ['none', '无需认证'],
  or: ['or', '或'],
  scopes: ['Scopes', '权限范围'],
  unreachable: ['Not reachable through the gateway', '无法通过网关访问'],
  conditions: ['The route also requires', '路由还要求'],
  path: ['Path parameters', '路径参数'],
  query: ['Query parameters', '查询参数'],
  header: ['Request headers', '请求头'],
  cookie: ['Cookies', 'Cookie'],
  body: ['Request body', '请求体'],
  optional: ['optional', '可选'],
  responses: ['Responses', '响应'],
  responseBody: ['Response body', '响应体'],
  responseHeaders: ['Response headers', '响应头'],
  name: ['Name', '名称'],
  type: ['Type', '类型'],
  required: ['Required', '必填'],
  description: ['Description', '说明'],
  status: ['Status', '状态码'],
  yes: ['yes', '是'],
  example: ['Example', '示例'],
  default: ['Default', '默认值'],
  allowed: ['Allowed', '可选值'],
  variant: ['variant', '变体'],
  choice: ['choice', '选择'],
  requiresOne: ['Needs exactly one of', '必须且只能提供其一'],
  requiresAny: ['Needs at least one of', '至少提供其一'],
  anyKey: ['any key', '任意键'],
  deprecated: ['deprecated', '已弃用'],
  nullable: ['nullable', '可为空'],
  readOnly: ['read-only', '只读'],
  writeOnly: ['write-only', '只写'],
  recursive: ['recursive', '递归引用'],
  undefined: ['not defined in the document', '文档中未定义'],
  cut: ['deeper fields are left out', '更深层的字段已省略'],
} as const;

export type Words = Record<keyof typeof PAIRS, string>;

/** An export's own headings and column names. What documents say is never translated. */
export function wordsIn(language: Language): Words {
  const entries = Object.entries(PAIRS).map(([key, [en, zh]]) => [key, language === 'zh' ? zh : en]);
  return Object.fromEntries(entries) as Words;
}
