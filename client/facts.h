// What the client knows and a model may read. Results are to be freed.
#pragma once

// __DATE__, as YYYY-MM-DD: today here, or the UTC day of $SOURCE_DATE_EPOCH.
char *fact_date(void);
// __USER__.
char *fact_user(void);
