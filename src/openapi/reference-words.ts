/** The words of an operation's reference, in English and Chinese. The portal and the exports share them. */
export const REFERENCE_WORDS = {
  authorization: ['Authorization', '认证方式'],
  demands: ['The gateway demands', '网关的要求'],
  scopes: ['Scopes', '权限范围'],
  path: ['Path parameters', '路径参数'],
  query: ['Query parameters', '查询参数'],
  cookie: ['Cookies', 'Cookie'],
  body: ['Request body', '请求体'],
  responses: ['Responses', '响应'],
  links: ['Leads to', '后续操作'],

  colon: [': ', '：'],
  or: ['or', '或'],
  anyKey: ['any key', '任意键'],
  if: ['if', '如果'],
  unless: ['unless', '除非'],
  oneOf: ['One of', '以下之一'],
  anyOf: ['Any of', '以下任意'],
  subtypes: ['Subtypes', '子类型'],
  chosenBy: [', chosen by', '，取决于'],
  missing: ['not defined in the document', '文档中未定义'],

  deprecated: ['deprecated', '已弃用'],
  readOnly: ['read-only', '只读'],
  writeOnly: ['write-only', '只写'],
  recursive: ['recursive', '循环引用'],
  closed: ['no other fields', '不允许其他字段'],

  requires: ['Requires', '必须包含'],
  exactlyOne: ['Exactly one is required', '必须且只能提供其一'],
  atLeastOne: ['At least one is required', '至少提供其一'],
  allowed: ['Allowed', '可选值'],
  default: ['Default', '默认值'],
  limits: ['Limits', '限制'],
  itemLimits: ['Each item', '每个元素'],
  example: ['Example', '示例'],
  written: ['Written as', '写法'],
  more: ['More in the schema', 'Schema 中的其他约束'],
} satisfies Record<string, [en: string, zh: string]>;

export type ReferenceWord = keyof typeof REFERENCE_WORDS;
