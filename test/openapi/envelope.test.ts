import { businessResultOf } from '../../src/openapi/envelope.js';

test.each([
  ['RuoYi', { code: 200, msg: '操作成功', token: 'abc' }, 'success'],
  ['RuoYi, refused', { code: 500, msg: '用户不存在/密码错误' }, 'failure'],
  ['yudao', { code: 0, data: { id: 1 }, msg: '' }, 'success'],
  ['yudao, refused', { code: 1002000000, data: null, msg: '账号密码不正确' }, 'failure'],
  ['a token filter', { code: 401 }, 'failure'],
  ['JeecgBoot', { success: false, message: '', code: 200, result: null, timestamp: 1 }, 'failure'],
  ['WeChat', { errcode: 40013, errmsg: 'invalid appid' }, 'failure'],
  ["Alibaba's manual", { code: '00000', msg: '一切ok', data: [] }, 'success'],
  ["Alibaba's manual, refused", { code: 'A0401', msg: '', data: { token: 'x' } }, 'failure'],
  ['words of failure beside data', { code: 'E17', msg: 'Wrong password', data: 'x' }, 'failure'],
  ['1 with words of success', { code: 1, msg: 'success', data: null }, 'success'],
  ['1 with data', { code: 1, msg: null, data: { id: 1 } }, 'unknown'],
  ['0 with words of failure', { code: 0, msg: '登录失败', data: null }, 'unknown'],
])('the envelope of %s reads as it is meant', (_, body, verdict) => {
  expect(businessResultOf(body).verdict).toBe(verdict);
});

test.each([
  [{ code: 'NO', name: 'Norway' }],
  [{ code: 'A7X2' }],
  [{ code: 482913 }],
  [{ status: 'SHIPPED', message: 'Leave it at the door' }],
  [{ id: 1, code: 404, message: 'Not found', level: 'warn', host: 'a' }],
  [[{ code: 500, msg: 'x' }]],
])('the record %j is no envelope', (body) => {
  expect(businessResultOf(body)).toBeUndefined();
});

test("the team's rule names the field, and settles its codes", () => {
  const rule = { code: 'meta.rc', success: ['1'] };
  expect(businessResultOf({ meta: { rc: 1 } }, rule)).toMatchObject({ code: '1', verdict: 'success' });
  expect(businessResultOf({ meta: { rc: 0 } }, rule).verdict).toBe('failure');
  expect(businessResultOf({ code: 0, msg: null }, { success: ['1'] }).verdict).toBe('failure');
});
