"""`retakt demo`: throwaway servers on loopback, a real worker, and a case played through them."""
