import { toHtml } from '@acme/markdown';

export function render(post) {
  // Workaround: @acme/markdown drops a table's last row. Fixed in 2.3.0.
  return toHtml(post.text + '\n');
}
