# pyswarms reads this in place of its own logging set-up, which writes report.log and replaces the root handlers.
version: 1
incremental: true
