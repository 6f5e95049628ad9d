import { createContext, type ComponentChildren, type VNode } from 'preact';
import { useContext, useMemo } from 'preact/hooks';
import type { ApiModel } from '../../openapi/model/model-types.js';
import { strings } from '../state/language.js';
import { place } from '../state/place.js';
import { Notice } from '../ui/states.js';
import { trailTo, type TableAt } from './trail.js';

const t = strings({
  missing: [
    (name: string) => `The link names a field “${name}”, which was not found here.`,
    (name) => `未在此处找到链接指向的字段“${name}”。`,
  ],
});

const noTrail: object[] = [];
const TrailContext = createContext(noTrail);

/** What leads to the field that the address names, and last its row. */
export const useTrail = (): object[] => useContext(TrailContext);

interface LinkedFieldProps {
  model: ApiModel;
  tables: () => TableAt[];
  children: ComponentChildren;
}

/** Opens its tables at the field that the address names, if it names one. */
export function LinkedField({ model, tables, children }: LinkedFieldProps): VNode {
  const { field, model: holder = '' } = place.peek();
  const trail = useMemo(
    () => (field ? trailTo(tables(), field, model.schemas.get(holder)) : noTrail),
    [model],
  );
  return (
    <TrailContext.Provider value={trail}>
      {field && trail.length === 0 && <Notice tone="info">{t.missing(field)}</Notice>}
      {children}
    </TrailContext.Provider>
  );
}
