import { definitions, FIRST_ORDER_ID, ref, statuses } from './definitions.js';

const responses = (result: string) => ({
  200: { description: 'OK', schema: ref(`Result«${result}»`) },
  400: { description: '参数有误' },
  404: { description: 'Not Found' },
});

const parameter = (name: string, place: string, description: string, rest: object) => ({
  name,
  in: place,
  description,
  required: place !== 'query',
  ...rest,
});

const orderId = (example: bigint) =>
  parameter('id', 'path', '订单号', { type: 'integer', format: 'int64', 'x-example': example });

const paging = (name: string, description: string, value: number) =>
  parameter(name, 'query', description, { type: 'integer', default: value, format: 'int32' });

const common = { tags: ['订单管理'], produces: ['*/*'], deprecated: false };

const paths = {
  '/order/page': {
    get: {
      ...common,
      summary: '分页查询订单',
      operationId: 'pageUsingGET',
      parameters: [
        paging('current', '页码，从 1 开始', 1),
        paging('size', '每页条数，最多 100', 10),
        parameter('status', 'query', '订单状态', { type: 'string', enum: statuses }),
      ],
      responses: responses('Page«Order»'),
      'x-order': '1',
    },
  },
  '/order/{id}': {
    get: {
      ...common,
      summary: '查询订单详情',
      description: '订单号有 19 位，超出了 JavaScript 数字的精度。请留意请求和响应中的每一位都保持不变。',
      operationId: 'detailUsingGET',
      parameters: [orderId(FIRST_ORDER_ID)],
      responses: responses('Order'),
      'x-order': '2',
    },
  },
  '/order': {
    post: {
      ...common,
      summary: '创建订单',
      description: '总金额由服务端根据明细计算，新订单的状态为 `UNPAID`。',
      operationId: 'createUsingPOST',
      consumes: ['application/json'],
      parameters: [parameter('form', 'body', '订单内容', { schema: ref('OrderForm') })],
      responses: responses('Order'),
      'x-order': '3',
    },
  },
  '/order/{id}/address': {
    put: {
      ...common,
      summary: '修改收货地址',
      operationId: 'changeAddressUsingPUT',
      consumes: ['application/x-www-form-urlencoded'],
      parameters: [
        orderId(FIRST_ORDER_ID),
        parameter('address', 'formData', '新的收货地址', {
          type: 'string',
          'x-example': '示例市书香路 2 号',
        }),
      ],
      responses: responses('Order'),
      'x-order': '4',
    },
  },
  '/order/{id}/cancel': {
    post: {
      ...common,
      summary: '取消订单',
      description: '可以重复调用：已取消的订单保持不变。',
      operationId: 'cancelUsingPOST',
      parameters: [orderId(FIRST_ORDER_ID + 2n)],
      responses: responses('Order'),
      'x-order': '5',
    },
  },
  '/report/status': {
    get: {
      ...common,
      tags: ['统计报表'],
      summary: '按状态统计订单数',
      operationId: 'countByStatusUsingGET',
      responses: responses('Map«string,int»'),
      'x-order': '1',
    },
  },
};

export const document = {
  swagger: '2.0',
  info: {
    description:
      '书店的下单、查询与取消。\n\n' +
      'A Swagger 2 document as springfox writes it, with generic names such as `Result«Page«Order»»` and ' +
      '19-digit ids. The service runs under the context path `/mall`, which the route hides from its callers.',
    version: '1.0.4',
    title: '订单服务 Orders',
  },
  tags: [
    { name: '订单管理', description: 'Order Controller', 'x-order': '1' },
    { name: '统计报表', description: 'Report Controller', 'x-order': '2' },
  ],
  paths,
  definitions,
};
