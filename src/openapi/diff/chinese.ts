import type { Change } from './change.js';
import type { RuleCode } from './rules.js';
import { fillSentence } from './sentence.js';

const chinese: Partial<Record<string, string>> = {
  'operation-added': '新增了此接口。',
  'operation-removed': '此接口已删除。',
  'operation-moved': '接口地址从 {from} 变为 {to}。',
  'base-path-unclear': '基础路径由 {from} 变为 {to}，其下的接口地址可能改变。',
  'operation-unreachable': '不再有路由可以到达此接口：{to}',
  'excluded-operation-broken': '它隐藏的某个接口有破坏性变更。',
  'address-added': '此接口现在也位于 {to}。',
  'operation-reachable': '现在有路由可以到达此接口。',
  'route-condition-added': '路由新增了条件 {to}。',
  'route-condition-removed': '路由不再要求 {from}。',
  'security-tightened': '原有凭据不再足够：{from} 变为 {to}。',
  'security-loosened': '现在也接受其他凭据：{from} 变为 {to}。',

  'parameter-added': '新增了可选参数 {to}。',
  'required-parameter-added': '新增了必填参数 {to}。',
  'parameter-removed': '删除了参数 {from}。',
  'parameter-style-changed': '序列化方式从 {from} 变为 {to}。',
  'body-added': '新增了可选的请求体。',
  'required-body-added': '新增了必填的请求体。',
  'body-removed': '删除了请求体。',
  'media-type-added': '新增了媒体类型 {to}。',
  'media-type-removed': '删除了媒体类型 {from}。',
  'response-added': '新增了响应 {to}。',
  'success-response-removed': '删除了成功响应 {from}。',
  'error-response-removed': '删除了错误响应 {from}。',
  'header-added': '新增了可选的响应头 {to}。',
  'required-header-added': '新增了必填的响应头 {to}。',
  'header-removed': '删除了响应头 {from}。',

  'property-added': '新增了可选字段 {to}。',
  'required-property-added': '新增了必填字段 {to}。',
  'property-removed': '删除了字段 {from}。',
  'became-required': '改为必填。',
  'became-optional': '改为可选。',
  'other-properties-forbidden': '不再允许未列出的字段。',
  'other-properties-allowed': '现在允许未列出的字段。',
  'variant-added': '新增了分支 {to}。',
  'variant-removed': '删除了分支 {from}。',
  'variants-overlap': '同一个值现在可能匹配多个分支，oneOf 会拒绝它：{to}。',
  'discriminator-changed': '区分分支的字段从 {from} 变为 {to}。',

  'type-changed': '类型从 {from} 变为 {to}。',
  'type-narrowed': '类型从 {from} 收窄为 {to}。',
  'type-widened': '类型从 {from} 放宽为 {to}。',
  'became-nullable': '现在可以为 null。',
  'became-not-nullable': '不能再为 null。',
  'enum-added': '现在只允许这些值：{to}。',
  'enum-removed': '取值不再限于 {from}。',
  'enum-value-added': '新增了取值 {to}。',
  'enum-value-removed': '删除了取值 {from}。',
  'limit-tightened': '约束从 {from} 收紧为 {to}。',
  'limit-loosened': '约束从 {from} 放宽为 {to}。',
  'limit-changed': '约束从 {from} 变为 {to}。',
  'constraint-added': '现在还必须满足 {to}。',
  'constraint-removed': '不再需要满足 {from}。',
  'constraint-changed': '约束 {to} 已改变，可能拒绝或允许其他值。',
  'default-changed': '默认值从 {from} 变为 {to}。',
  'default-added': '新增了默认值 {to}。',
  'default-removed': '删除了默认值 {from}。',

  deprecated: '已标记为废弃。',
  'no-longer-deprecated': '不再标记为废弃。',
  'operation-id-changed': 'operationId 从 {from} 变为 {to}。',
  'tags-changed': '标签从 {from} 变为 {to}。',
  'description-changed': '描述有改动。',
  'version-changed': '文档版本从 {from} 变为 {to}。',
} satisfies Record<RuleCode, string> & Record<string, string>;

/** A change's sentence. A code from a hub that is newer than the portal's page stays in English. */
export function inChinese(change: Change): string {
  const sentence = chinese[change.code];
  return sentence ? fillSentence(sentence, change) : change.message;
}
