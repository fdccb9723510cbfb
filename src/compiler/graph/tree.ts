export interface TreeNode<Self> {
  parent: Self | null;
  depth: number;
}

export function commonAncestor<Self extends TreeNode<Self>>(first: Self, second: Self): Self {
  let a = first;
  let b = second;
  while (a !== b) {
    if (a.depth >= b.depth) a = a.parent ?? a;
    else b = b.parent ?? b;
  }
  return a;
}
