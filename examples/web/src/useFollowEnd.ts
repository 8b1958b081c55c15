import { useEffect, useRef } from 'react';

const NEAR_END_PIXELS = 48;

/** Keeps the end of growing content in sight, unless the reader has scrolled up. */
export function useFollowEnd() {
  const scroller = useRef<HTMLElement>(null);
  const content = useRef<HTMLDivElement>(null);
  const following = useRef(true);

  useEffect(() => {
    const box = scroller.current;
    if (!box || !content.current) return;
    let lastTop = box.scrollTop;
    const onScroll = () => {
      const nearEnd = box.scrollHeight - box.scrollTop - box.clientHeight < NEAR_END_PIXELS;
      if (nearEnd || box.scrollTop < lastTop) following.current = nearEnd;
      lastTop = box.scrollTop;
    };
    const growth = new ResizeObserver(() => {
      if (following.current) box.scrollTop = box.scrollHeight;
    });
    growth.observe(content.current);
    growth.observe(box);
    box.addEventListener('scroll', onScroll);
    return () => {
      growth.disconnect();
      box.removeEventListener('scroll', onScroll);
    };
  }, []);

  const follow = () => {
    following.current = true;
  };
  return { scroller, content, follow };
}
