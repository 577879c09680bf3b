"""What Shelfcast is compared with. These run in an environment of their own, made from requirements.txt.

Run one from the repository's root: .venv-peers/bin/python -m benchmarks.peers.NAME --help
"""
