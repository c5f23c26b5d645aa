"""Questions about a plan: quotes, explanations and remedies."""
