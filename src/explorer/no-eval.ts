import { config } from 'zod';

// The page's security policy forbids eval, which zod would try as soon as a schema is made.
config({ jitless: true });
