/** Whether any function's source mentions a `response.*` setting. $1: their OIDs. */
export const SETS_RESPONSE = `
  select exists(
    select from pg_proc
    where oid = any($1::oid[])
      and case when prosqlbody is null then prosrc else pg_get_function_sqlbody(oid) end
        ~* 'response[.](headers|status)'
  ) as "setsResponse"`;
