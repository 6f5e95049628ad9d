import type { ServiceEntry } from '../../hub/api/services.js';
import { strings } from '../state/language.js';

const t = strings({
  up: ['Up', '正常'],
  stale: ['Stale', '已过期'],
  down: ['Down', '不可用'],
  loading: ['Loading', '加载中'],
});

const tones = { up: 'success', stale: 'warning', down: 'danger', loading: '' };

export function statusOf(entry: ServiceEntry): { text: string; tone: string } {
  const status = entry.loading ? 'loading' : entry.status;
  return { text: t[status], tone: tones[status] };
}
