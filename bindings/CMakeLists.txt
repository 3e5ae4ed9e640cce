# Clients of the C header alone.
