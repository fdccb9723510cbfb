import { z } from 'zod';

// Otherwise zod probes for `eval` as each schema is built, and the content security policy reports a violation.
z.config({ jitless: true });
