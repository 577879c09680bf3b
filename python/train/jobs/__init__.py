"""What the commands do, each as the story of its steps."""
