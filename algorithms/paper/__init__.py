"""The three algorithms of Shinn and Takaoka, each with the line numbers of the printed one."""
