"""The stack: several learners under a second level. It is one strategy of plain boosting."""
