import { Exclude } from 'class-transformer';
import { IsEnum } from 'class-validator';
import { AllowHtml } from 'purlin';
import { changesBetween } from '../../src/history/changes.js';
import { describeChanges } from '../../src/history/describe-changes.js';
import { Locale } from '../../src/locale/locale.js';
import { ModelMetadata } from '../../src/model/model-metadata.js';

enum Size {
  Small,
  Large,
}

class Article {
  @IsEnum(Size, { each: true }) sizes?: Size[];
  @AllowHtml() body?: string;
  @Exclude() @AllowHtml() draft?: string;
}

const changesOf = (before: Article, after: Article) =>
  changesBetween(ModelMetadata.of(Article), before, after);
const linesOf = (from: string, to: string) =>
  describeChanges(ModelMetadata.of(Article), changesOf({ body: from }, { body: to }), new Locale());

describe('A change in the history', () => {
  it('shows the words of rich text', () => {
    const list =
      '<ul><li>Nuts &amp; <b>bolts</b></li><li>1 &lt; 2&nbsp;&amp;lt;</li></ul><script>run()</script>';

    expect(linesOf('<p>One<br>Two</p>', list)).toEqual([
      { label: 'Body', from: 'One\nTwo', to: 'Nuts & bolts\n1 < 2\u00a0&lt;' },
    ]);
  });

  it('shows the markup when nothing else changed', () => {
    const [from, to] = ['<a href="/old">Terms</a>', '<a href="/new">Terms</a>'];

    expect(linesOf(from, to)).toEqual([{ label: 'Body', from, to }]);
  });

  it('names a choice that has since become one of several, and one that is gone', () => {
    const change = { field: 'sizes', label: 'Size', kind: 'choice', from: 'Medium', to: Size.Large } as const;

    expect(describeChanges(ModelMetadata.of(Article), [change], new Locale())).toEqual([
      { label: 'Sizes', from: 'Medium', to: 'Large' },
    ]);
  });

  it('keeps no value of a field with @Exclude()', () => {
    expect(changesOf({ draft: 'hush' }, { draft: 'quiet' })).toEqual([
      { field: 'draft', label: 'Draft', kind: 'html', secret: true },
    ]);
  });
});
