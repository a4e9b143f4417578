"""Questions that span the measures: rankings, changes, events, alerts and past dates."""
