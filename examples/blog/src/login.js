import { redirect } from '@acme/router';

export function afterLogin(target) {
  // HACK: redirect() loses the query. Fixed in @acme/router 2.0.0.
  return redirect(target.pathname, { suffix: target.search });
}
