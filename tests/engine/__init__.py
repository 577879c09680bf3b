"""The engine on generated data in the four competition layouts."""
