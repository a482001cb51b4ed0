services:
  musim:
    build: .
    image: musim
    # Musim has no login of its own, so only this machine can reach it. docs/deployment.md shows how to share it.
    ports:
      - "127.0.0.1:8501:8501"
    read_only: true
    tmpfs:
      - /tmp:size=512m,mode=1777
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    init: true
    mem_limit: 3g
    pids_limit: 1024
    restart: unless-stopped
