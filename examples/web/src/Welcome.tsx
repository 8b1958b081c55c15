const SUGGESTIONS = [
  ['Tell me a long story', 'Reload or stop it halfway'],
  ['Think about the weather in Paris', 'Reasoning, then a tool on the agent'],
  ['Book Lisbon', 'A tool that needs your approval'],
  ['Where am I?', 'A tool that runs in this browser'],
] as const;

export function Welcome({ onAsk }: { onAsk: (text: string) => void }) {
  return (
    <div className="welcome">
      <h2>One conversation, every window</h2>
      <p>A Java agent streams into a channel, so its replies outlive this page.</p>
      <div className="suggestions">
        {SUGGESTIONS.map(([text, shows]) => (
          <button key={text} type="button" onClick={() => onAsk(text)}>
            <strong>{text}</strong>
            <span>{shows}</span>
          </button>
        ))}
      </div>
    </div>
  );
}
