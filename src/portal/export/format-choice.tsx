import type { VNode } from 'preact';
import type { ExportFormatInfo } from '../../web/api/export.js';
import { strings } from '../state/language.js';

const t = strings({ format: ['Format', '格式'] });

const purposes = strings<Record<string, string>>({
  html: ['One page, to read offline or print', '单个网页，可离线阅读或打印为 PDF'],
  docx: ['A document to edit and hand over', '可编辑、可交付的文档'],
  markdown: ['For a wiki or a repository', '适合放入 Wiki 或代码仓库'],
  postman: ['A collection that is ready to send', '可直接发送请求的集合'],
  'openapi-json': ['Version 3.1, for generators and tools', '3.1 版本，供代码生成器等工具使用'],
  'openapi-yaml': ['The same, easier to read and compare', '内容相同，更便于阅读和比较'],
});

interface FormatChoiceProps {
  formats: ExportFormatInfo[];
  value: string;
  onChange: (id: string) => void;
}

export function FormatChoice({ formats, value, onChange }: FormatChoiceProps): VNode {
  return (
    <fieldset class="export-formats">
      <legend>{t.format}</legend>
      {formats.map(({ id, label }) => (
        <label key={id}>
          <input type="radio" name="format" checked={id === value} onChange={() => onChange(id)} />
          <strong>{label}</strong>
          <span>{purposes[id]}</span>
        </label>
      ))}
    </fieldset>
  );
}
