"""The stored mill: its file, the commands that change it, drafts, releases and the scoreboard."""
