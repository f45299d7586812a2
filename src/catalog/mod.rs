//! What a value means, and the lists, exports, inventory and look-up built on scans.
