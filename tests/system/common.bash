# SPDX-License-Identifier: GPL-2.0-or-later
# Loaded by every system test. Like the board tests, they run on the host and start their guests.

# shellcheck source=tests/board/common.bash
. "${BASH_SOURCE[0]%/*}/../board/common.bash"
