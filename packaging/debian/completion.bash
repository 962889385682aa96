# Loaded by bash-completion when luxd is first completed.
source <(luxd completion)
